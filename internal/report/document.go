package report

import "io"

// WriteJSON writes any document as [JSON] writes a result: indented, and safe to show on a terminal.
func WriteJSON[T any](w io.Writer, document T) error { return writeJSON(w, document) }
