"""Many visitors on one server: jobs, caches, uploads, downloads and departures."""
