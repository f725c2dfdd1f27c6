"""Field measurements and the vendor's own figures."""
