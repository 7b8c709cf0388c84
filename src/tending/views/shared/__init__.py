"""What the pictures share in every medium: the lanes and bars, the colours and the wording."""
