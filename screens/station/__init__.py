"""The station as a whole: its frame and help, home, registers, certificates and what falls due."""
