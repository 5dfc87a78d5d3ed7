package openhab

import "time"

const RoutePush, RouteItem = routePush, routeItem

// WithHeartbeat changes the time between pings, before c is used.
func (c *Connector) WithHeartbeat(every time.Duration) *Connector {
	c.heartbeat = every
	return c
}
