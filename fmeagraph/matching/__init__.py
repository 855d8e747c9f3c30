"""What texts on failures mean, as far as word lists can tell. It knows nothing of projects."""
