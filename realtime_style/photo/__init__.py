"""Methods that give a photograph the texture or the brushwork of a painting."""
