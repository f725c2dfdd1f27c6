"""What each feature holds, alone and with its neighbours."""
