"""Thompson, Bell, Long and Miller (1989): gamma curves and a restricted VAR(3)."""
