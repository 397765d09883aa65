"""The formats behind `plugins.readers.vector`. Each gives a layer as it stands in the file."""
