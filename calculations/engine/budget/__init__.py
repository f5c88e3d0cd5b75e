"""A budget as its file states it: the schema, the kinds of input, the model and the warnings about them."""
