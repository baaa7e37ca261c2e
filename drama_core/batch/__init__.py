"""The `drama` command."""
