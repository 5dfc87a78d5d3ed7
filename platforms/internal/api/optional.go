package api

import "net/http"

// Optional takes the outcome of reading a part that a home can be checked
// without, and reports whether the server has no such route, which is then no
// error. A part that this client has read before is not excused: a server that
// is restarting answers 404 too, and its home must not seem to have changed.
func (c *Client) Optional(part string, err error) (absent bool, _ error) {
	if err == nil {
		c.partsRead.Store(part, true)
	}
	if _, wasRead := c.partsRead.Load(part); wasRead || Status(err) != http.StatusNotFound {
		return false, err
	}
	return true, nil
}
