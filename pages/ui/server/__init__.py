"""Where the app changes how Streamlit's server behaves. These modules rely on its internals."""
