package uirules

import (
	"cmp"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/jsondoc"
)

// inventory is what a file says of devices. Its links, metadata and things may
// be about the items of other files.
type inventory struct {
	items    []front.Item
	links    []link
	metadata []metadatum
	rooms    map[string]string // by the uid of a thing
}

type link struct {
	item, channel string
	config        map[string]string
	at            model.Position
}

type metadatum struct {
	item, namespace, value string
	config                 map[string]string
	at                     model.Position
}

// item reads an item in any of the three forms, whose keys do not clash.
func (r *reader) item(name string, at model.Position, n *jsondoc.Node) {
	item := front.Item{
		Name: name, Label: n.Get("label").Str(), Type: n.First("type", "itemType").Str(), Source: at,
		Unit: n.First("unit", "unitSymbol").Str(), Icon: n.First("category", "icon").Str(),
		Format: cmp.Or(n.Get("format").Str(), n.Get("stateDescription", "pattern").Str()),
		Groups: n.First("groupNames", "groups").Strings(), Tags: n.Get("tags").Strings(),
		NoAutoUpdate: n.Get("autoupdate").Str() == "false",
	}
	if name == "" || item.Type == "" {
		r.unread = append(r.unread, model.Unread{Source: at, Reason: "an item needs a name and a type; this one was left out"})
		return
	}
	if label, format, found := strings.Cut(item.Label, "["); found && strings.HasSuffix(format, "]") && strings.Contains(format, "%") {
		item.Label, item.Format = strings.TrimSpace(label), cmp.Or(item.Format, strings.TrimSuffix(format, "]"))
	}
	if item.IsGroup = strings.EqualFold(item.Type, "Group"); item.IsGroup {
		item.Type = cmp.Or(n.First("groupType", "baseItemType").Str(), n.Get("group", "type").Str())
		item.Function = strings.ToUpper(cmp.Or(n.Get("functionName").Str(), n.Get("function", "name").Str(), n.Get("group", "function").Str()))
		item.FunctionArgs = cmp.Or(n.Get("functionParams"), n.Get("function", "params"), n.Get("group", "parameters")).Strings()
	}
	if dimension := cmp.Or(n.Get("dimension").Str(), n.Get("group", "dimension").Str()); dimension != "" && item.Type == "Number" {
		item.Type += ":" + dimension
	}
	for _, option := range slices.Concat(n.Get("commandDescription", "commandOptions").List(), n.Get("stateDescription", "options").List()) {
		item.Options = with(item.Options, option.First("command", "value").Str())
	}
	r.items = append(r.items, item)
	r.attachments(name, n)
}

// attachments reads the links and metadata that are written within an item.
func (r *reader) attachments(item string, n *jsondoc.Node) {
	for channel := range strings.SplitSeq(n.Get("channel").Str(), ",") {
		if channel = strings.TrimSpace(channel); channel != "" {
			r.link(item, channel, nil, n.Get("channel").Pos)
		}
	}
	for _, channel := range n.Get("channels").Fields() {
		r.link(item, channel.Key, channel.Value, channel.Pos)
	}
	for _, m := range n.Get("metadata").Fields() {
		value := cmp.Or(m.Value.Str(), m.Value.Get("value").Str())
		r.metadata = append(r.metadata, metadatum{item, m.Key, value, settings(m.Value.First("config", "configuration")), m.Pos})
	}
	if expire := n.Get("expire"); expire.Str() != "" && !n.Get("metadata").Has("expire") {
		r.metadata = append(r.metadata, metadatum{item, "expire", expire.Str(), nil, expire.Pos})
	}
}

func (r *reader) link(item, channel string, config *jsondoc.Node, at model.Position) {
	if item == "" || channel == "" {
		r.unread = append(r.unread, model.Unread{Source: at, Reason: "a link needs an item and a channel; this one was left out"})
		return
	}
	r.links = append(r.links, link{item, channel, settings(config), at})
}

// thing keeps only where a thing is: its configuration may hold passwords.
func (r *reader) thing(uid string, n *jsondoc.Node) {
	if room := strings.TrimSpace(n.Get("location").Str()); room != "" {
		if r.rooms == nil {
			r.rooms = map[string]string{}
		}
		r.rooms[uid] = room
	}
}

// amend gives items their links and metadata.
func (v inventory) amend(home *front.Home) {
	for _, l := range v.links {
		// An item that a channel follows is not that channel's device.
		if item := home.Item(l.item); item != nil && l.profile() != "follow" {
			item.Channels = with(item.Channels, l.channel)
		}
	}
	for _, m := range v.metadata {
		if item := home.Item(m.item); item != nil {
			m.amend(item)
		}
	}
}

func (m metadatum) amend(item *front.Item) {
	switch m.namespace {
	case "autoupdate":
		item.NoAutoUpdate = strings.EqualFold(m.value, "false")
	case "unit":
		item.Unit = cmp.Or(m.value, item.Unit)
	case "stateDescription", "commandDescription":
		item.Format = cmp.Or(m.config["pattern"], item.Format)
		for option := range strings.SplitSeq(m.config["options"], ",") {
			value, _, _ := strings.Cut(option, "=")
			item.Options = with(item.Options, strings.TrimSpace(value))
		}
	}
}

// describe puts each linked item in the room of its thing, unless the semantic
// model, which its owner made for the purpose, places it.
func (v inventory) describe(home *front.Home) {
	if len(v.rooms) == 0 {
		return
	}
	tagged := func(group string) bool { return home.Item(group) != nil && len(home.Item(group).Tags) > 0 }
	items := home.Items()
	for i := range items {
		if item := &items[i]; !slices.ContainsFunc(item.Groups, tagged) {
			for _, channel := range item.Channels {
				item.Room = cmp.Or(item.Room, v.rooms[channel[:max(0, strings.LastIndexByte(channel, ':'))]])
			}
		}
	}
}

// with returns a list that also holds s, leaving the given one as it is.
func with(list []string, s string) []string {
	if s == "" || slices.Contains(list, s) {
		return list
	}
	return append(slices.Clip(list), s)
}
