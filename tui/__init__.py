"""The command line and the Textual shell."""
