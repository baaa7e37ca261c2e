"""The components that run in the browser, and the code that mounts them."""
