package openhab

import (
	"cmp"
	"context"
	"net/http"
	"net/url"
	"strconv"
	"strings"
	"time"

	"github.com/iotseer/iotseer/platforms"
	"github.com/iotseer/iotseer/platforms/internal/api"
)

// Read returns an item's state.
func (c *Connector) Read(ctx context.Context, ref platforms.Ref) (platforms.Reading, error) {
	var reply struct{ Type, GroupType, State string }
	if err := c.client.Get(ctx, "/rest/items/"+api.Segment(ref.Device), nil, &reply); err != nil {
		return platforms.Reading{}, err
	}
	return reading(ref, reply.State, strings.HasPrefix(cmp.Or(reply.GroupType, reply.Type), "Number"), c.client.Timing.Now()), nil
}

// Command sends an item a command, such as ON or 40.
func (c *Connector) Command(ctx context.Context, ref platforms.Ref, value string) error {
	return c.client.JSON(ctx, api.Request{Method: http.MethodPost, Path: "/rest/items/" + api.Segment(ref.Device), Body: value, Once: true}, nil)
}

// History reads the default persistence service, which may have thinned or
// averaged what it keeps.
func (c *Connector) History(ctx context.Context, ref platforms.Ref, from, to time.Time) ([]platforms.Reading, error) {
	const layout = "2006-01-02T15:04:05.000-0700"
	var reply struct {
		Unit string
		Data []struct {
			EpochMs int64 `json:"time"`
			State   string
		}
	}
	query := url.Values{"starttime": {from.UTC().Format(layout)}, "endtime": {to.UTC().Format(layout)}}
	if err := c.client.Get(ctx, "/rest/persistence/items/"+api.Segment(ref.Device), query, &reply); err != nil {
		return nil, err
	}
	if reply.Unit == "" && len(reply.Data) > 0 { // before 5.2 only the item has it
		present, err := c.Read(ctx, ref)
		if err != nil {
			return nil, err
		}
		reply.Unit = present.Unit
	}
	var readings []platforms.Reading
	for i, point := range reply.Data {
		if i+1 < len(reply.Data) && reply.Data[i+1].EpochMs == point.EpochMs {
			continue // the old state, repeated so that charts draw a step
		}
		r := reading(ref, point.State, false, time.UnixMilli(point.EpochMs).UTC())
		r.Unit = reply.Unit
		readings = append(readings, r)
	}
	return readings, nil
}

// reading splits a numeric state such as "19.25 °C" into its value and unit.
func reading(ref platforms.Ref, state string, numeric bool, at time.Time) platforms.Reading {
	r := platforms.Reading{Ref: ref, Value: state, Time: at}
	number, unit, _ := strings.Cut(state, " ")
	if state == "NULL" || state == "UNDEF" {
		r.Value = ""
	} else if _, err := strconv.ParseFloat(number, 64); numeric && err == nil {
		r.Value, r.Unit = number, unit
	}
	return r
}
