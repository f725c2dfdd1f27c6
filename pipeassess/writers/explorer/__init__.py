"""explorer.html: the line in linked views that zoom, in one offline file."""
