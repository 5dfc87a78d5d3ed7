package uirules

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/parser/internal/front"
	"github.com/iotseer/iotseer/parser/internal/openhab"
)

// behaviour returns what items do with no rule: their expiry, and the profiles of their links.
func (v inventory) behaviour(home *front.Home) (apps []model.App, unread []model.Unread) {
	for _, m := range v.metadata {
		if item := home.Item(m.item); item != nil && m.namespace == "expire" {
			if app, err := openhab.Expire(*item, m.value, m.config, m.at); err != nil {
				unread = append(unread, model.Unread{Source: m.at, Reason: err.Error(), HidesCommands: true})
			} else {
				apps = append(apps, app)
			}
		}
	}
	for _, l := range v.links {
		if !l.automates() {
			continue
		}
		if app, ok := l.app(v.plainItem(home, l.channel)); ok {
			apps = append(apps, app)
			continue
		}
		reason := fmt.Sprintf("the %s profile ties %s to the channel %s in a way that is not modelled", l.profile(), l.item, l.channel)
		unread = append(unread, model.Unread{Source: l.at, Reason: reason, HidesCommands: true})
	}
	return apps, unread
}

func (l link) profile() string { return strings.TrimPrefix(l.config["profile"], "system:") }

// automates reports whether the link does more than connect an item to its device.
func (l link) automates() bool {
	return slices.Contains([]string{"follow", "hysteresis", "range"}, l.profile())
}

// plainItem returns an item that stands for a channel, or nothing.
func (v inventory) plainItem(home *front.Home, channel string) string {
	for _, item := range home.Items() {
		if slices.Contains(item.Channels, channel) &&
			!slices.ContainsFunc(v.links, func(l link) bool { return l.item == item.Name && l.channel == channel && l.automates() }) {
			return item.Name
		}
	}
	return ""
}

// app returns a link as a rule between its item and the item that stands for its channel.
func (l link) app(plain string) (model.App, bool) {
	from, to := model.Ref{Device: plain}, model.Ref{Device: l.item}
	value := model.Apply(model.OpEventValue)
	var commands []model.Command
	switch l.profile() {
	case "follow":
		from, to = to, from
		commands = []model.Command{{Kind: model.Send, Ref: to, Value: value, Verb: "follow", Source: l.at}}
	case "hysteresis":
		lower, upper := model.ParseValue(l.config["lower"]), model.ParseValue(cmp.Or(l.config["upper"], l.config["lower"]))
		low, high := "OFF", "ON"
		if l.config["inverted"] == "true" {
			low, high = high, low
		}
		isLow := model.Apply(model.OpLessOrEqual, value, model.Const(lower))
		isHigh := model.And(model.Not(isLow), model.Apply(model.OpGreaterOrEqual, value, model.Const(upper)))
		if lower.Kind == model.NumberValue && upper.Kind == model.NumberValue {
			commands = []model.Command{
				{Kind: model.Update, Ref: to, Value: model.Const(model.Text(low)), Verb: low, Guard: isLow, Source: l.at},
				{Kind: model.Update, Ref: to, Value: model.Const(model.Text(high)), Verb: high, Guard: isHigh, Source: l.at},
			}
		}
	}
	rule := model.Rule{Source: l.at, Events: []model.Event{{Kind: model.Updated, Ref: from, Source: l.at}}, Commands: commands}
	app := model.App{Name: to.Device + " follows " + from.Device, Language: Language, Source: l.at, Rules: []model.Rule{rule}}
	return app, plain != "" && commands != nil
}
