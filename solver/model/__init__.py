"""The one statement of the model, which every part of the engine builds on."""
