"""The files beside a listing: settings, field data and earlier results."""
