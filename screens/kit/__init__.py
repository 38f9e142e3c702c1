"""What every screen is built from: keys, the desk, lists, dialogs and layout."""
