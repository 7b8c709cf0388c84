"""Planning again what an earlier plan has left unfinished."""
