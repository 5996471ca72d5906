"""The rules that a channel of a track may follow. Each module proposes steps of one kind; see `protocol`."""
