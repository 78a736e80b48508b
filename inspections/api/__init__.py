"""The API's routes that draw on many subjects, and its one error format."""
