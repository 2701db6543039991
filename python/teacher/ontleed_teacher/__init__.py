"""A pretrained encoder, fine-tuned to predict all that ontleed's own network does.

Only rebuilding the models needs it. `docs/teacher.md` describes the recipe and the files.
"""
