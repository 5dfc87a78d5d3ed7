package web

import (
	"cmp"
	"fmt"
	"html/template"
	"maps"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/picture"
	"github.com/iotseer/iotseer/internal/report"
	"github.com/iotseer/iotseer/internal/spelling"
	"github.com/iotseer/iotseer/model"
)

// What the map shows of one hub before it links to the rest, and how many hubs
// it draws before it asks for a room.
const (
	maxSources  = 10
	maxBranches = 10
	maxTargets  = 4
	maxHubs     = 40
)

// clockName is the hub of the automations that no device sets off.
const clockName = "Clock or outside event"

type mapContent struct {
	Rooms       []mapRoom // all, for the index
	Room, Query string
	Whole       string // the hub that is shown with nothing left out
	Drawn       int
}

type mapRoom struct {
	Name          string
	Size, Flagged int // how many hubs, and how many with a finding
	Hubs          []drawnHub
	Undrawn       int
}

type drawnHub struct {
	Caption string
	Picture template.HTML
}

// roomHub is a hub with its place on the map.
type roomHub struct {
	picture.Hub
	room string
}

func (r *request) mapPage() error {
	content := mapContent{Room: r.query("room"), Query: strings.TrimSpace(r.query("q")), Whole: r.query("whole")}
	hubs := newMapper(r).hubs(check.Links(r.home.Loaded))
	slices.SortStableFunc(hubs, func(a, b roomHub) int {
		return cmp.Or(compareRooms(a.room, b.room), flaggedFirst(a.Node, b.Node), cmp.Compare(len(b.Sources), len(a.Sources)))
	})
	if content.Query != "" {
		hubs = search(hubs, spelling.Fold(content.Query))
	}
	drawAll := len(hubs) <= maxHubs || content.Room != ""
	for _, hub := range hubs {
		if len(content.Rooms) == 0 || content.Rooms[len(content.Rooms)-1].Name != hub.room {
			content.Rooms = append(content.Rooms, mapRoom{Name: hub.room})
		}
		room := &content.Rooms[len(content.Rooms)-1]
		if room.Size++; hub.Finding {
			room.Flagged++
		}
		switch {
		case content.Room != "" && hub.room != content.Room, content.Whole != "" && hub.Name != content.Whole:
		case !drawAll && len(room.Hubs) > 0 && (!hub.Finding || content.Drawn >= maxHubs):
			room.Undrawn++
		default:
			room.Hubs = append(room.Hubs, r.drawHub(hub, content.Whole+content.Query != ""))
			content.Drawn++
		}
	}
	return r.render("map", "Map", content)
}

func (r *request) drawHub(hub roomHub, whole bool) drawnHub {
	var parts []string
	if len(hub.Sources) > 0 {
		parts = append(parts, "picks up "+hub.Channel+" from "+report.Count(len(hub.Sources), "device"))
	}
	if len(hub.Branches) > 0 {
		parts = append(parts, "sets off "+report.Count(len(hub.Branches), "automation"))
	} else {
		parts = append(parts, "sets off no automation that was read")
	}
	if !whole {
		more := func(n int) picture.Node {
			return picture.Node{Name: fmt.Sprintf("%d more…", n), Icon: "next", Link: r.homePath("/map", "room", hub.room, "whole", hub.Name)}
		}
		hub.Sources = abridge(hub.Sources, maxSources, more)
		hub.Branches = abridge(hub.Branches, maxBranches, func(n int) picture.Branch { return picture.Branch{Node: more(n)} })
		for i := range hub.Branches {
			hub.Branches[i].Targets = abridge(hub.Branches[i].Targets, maxTargets, more)
		}
	}
	return drawnHub{hub.Name + " " + strings.Join(parts, " and ") + ".", picture.Map(hub.Hub)}
}

// abridge returns at most most items, of which the last may stand for the rest.
func abridge[T any](items []T, most int, rest func(n int) T) []T {
	if len(items) <= most {
		return items
	}
	return append(slices.Clone(items[:most-1]), rest(len(items)-most+1))
}

// search returns the hubs on which something has that very name, or failing that a name that holds it.
func search(hubs []roomHub, query string) []roomHub {
	var exact, partial []roomHub
	for _, hub := range hubs {
		nodes := append([]picture.Node{hub.Node}, hub.Sources...)
		for _, branch := range hub.Branches {
			nodes = append(append(nodes, branch.Node), branch.Targets...)
		}
		if slices.ContainsFunc(nodes, func(n picture.Node) bool { return spelling.Fold(n.Name) == query }) {
			exact = append(exact, hub)
		} else if slices.ContainsFunc(nodes, func(n picture.Node) bool { return strings.Contains(spelling.Fold(n.Name), query) }) {
			partial = append(partial, hub)
		}
	}
	if len(exact) > 0 {
		return exact
	}
	return partial
}

func flaggedFirst(a, b picture.Node) int {
	switch {
	case a.Finding == b.Finding:
		return 0
	case a.Finding:
		return -1
	}
	return 1
}

// mapper turns links into hubs.
type mapper struct {
	*request
	devices map[string]*model.Device
	// flags holds the worst finding in which a device reaches a sensor, a
	// sensor sets off an app, or an app operates a device.
	flags map[[2]check.Node]string
}

func newMapper(r *request) *mapper {
	m := &mapper{request: r, devices: map[string]*model.Device{}, flags: map[[2]check.Node]string{}}
	for i, d := range r.home.Loaded.Model.Devices {
		m.devices[d.Name] = &r.home.Loaded.Model.Devices[i]
	}
	for _, f := range slices.Backward(r.home.Result.Findings) {
		app, triggers := check.Node{App: f.App}, f.Causes
		if f.Sensor != "" {
			triggers = []string{f.Sensor}
		}
		for _, cause := range f.Causes {
			m.flags[[2]check.Node{{Device: cause}, {Device: f.Sensor}}] = f.ID
		}
		for _, trigger := range triggers {
			m.flags[[2]check.Node{{Device: trigger}, app}] = f.ID
		}
	}
	return m
}

// node returns one end of a link. One that takes part in a finding leads to it.
func (m *mapper) node(end check.Node, link check.Link) picture.Node {
	n := picture.Node{Name: end.App, Icon: "rule", Guessed: link.Guessed}
	if end.App == "" {
		n.Name, n.Icon, n.Link = end.Device, picture.DeviceIcon(m.devices[end.Device]), m.homePath("/device", "name", end.Device)
	}
	if id, ok := m.flags[[2]check.Node{link.From, link.To}]; ok {
		n.Finding, n.Link = true, m.homePath(findingPage(id))
	}
	return n
}

func (m *mapper) roomOf(device string) string {
	if d := m.devices[device]; d != nil {
		return roomTitle(d)
	}
	return noRoom
}

func (m *mapper) hubs(links []check.Link) []roomHub {
	targets, triggered := map[string][]picture.Node{}, map[string]bool{}
	for _, link := range links {
		if link.From.App != "" {
			targets[link.From.App] = append(targets[link.From.App], m.node(link.To, link))
		}
		triggered[link.To.App] = true
	}
	byName := map[string]*roomHub{}
	hub := func(key, room string, node picture.Node) *roomHub {
		if byName[key] == nil {
			byName[key] = &roomHub{picture.Hub{Node: node}, room}
		}
		return byName[key]
	}
	deviceHub := func(end check.Node) *roomHub { return hub(end.Device, m.roomOf(end.Device), m.node(end, check.Link{})) }
	for _, link := range links {
		switch app := link.From.App; {
		case app == "" && link.To.App != "":
			h := deviceHub(link.From)
			h.Branches = append(h.Branches, picture.Branch{Node: m.node(link.To, link), Targets: targets[link.To.App]})
		case app == "":
			h := deviceHub(link.To)
			h.Channel, h.Sources = picture.ChannelWord(link.Channel), append(h.Sources, m.node(link.From, link))
		case !triggered[app]:
			triggered[app] = true
			room := m.roomOf(link.To.Device)
			h := hub("\uffff"+room, room, picture.Node{Name: clockName, Icon: "clock"}) // the key sorts it last
			h.Branches = append(h.Branches, picture.Branch{Node: m.node(link.From, check.Link{}), Targets: targets[app]})
		}
	}
	var hubs []roomHub
	for _, key := range slices.Sorted(maps.Keys(byName)) {
		h := byName[key]
		slices.SortStableFunc(h.Sources, flaggedFirst)
		slices.SortStableFunc(h.Branches, func(a, b picture.Branch) int { return flaggedFirst(a.Node, b.Node) })
		h.Finding = len(h.Sources) > 0 && h.Sources[0].Finding || len(h.Branches) > 0 && h.Branches[0].Finding
		hubs = append(hubs, *h)
	}
	return hubs
}
