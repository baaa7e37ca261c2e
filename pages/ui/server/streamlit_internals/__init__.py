"""Every use of Streamlit's private parts. Check this package when upgrading Streamlit."""
