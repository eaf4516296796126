"""The sparse bound, which packs stars and cycles. `rounds` is the way in."""
