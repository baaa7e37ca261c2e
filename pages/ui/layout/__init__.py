"""What every page has: navigation, a heading, sharing, export and the browser components."""
