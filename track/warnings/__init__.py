"""The warnings book: speed restrictions from request to cancellation."""
