"""Named columns to anomalies and joints."""
