"""What a station's log says of its pumps. See docs/methods/logged-pumps.md."""
