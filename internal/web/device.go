package web

import (
	"errors"
	"slices"
	"strconv"

	"github.com/iotseer/iotseer/internal/check"
	"github.com/iotseer/iotseer/internal/home"
	"github.com/iotseer/iotseer/internal/homefile"
	"github.com/iotseer/iotseer/internal/picture"
	"github.com/iotseer/iotseer/model"
	"github.com/iotseer/iotseer/policy"
)

type deviceContent struct {
	*model.Device
	Findings   []findingLink
	Influences []influence
	Plans      []string // the sensors on whose plans it stands
}

// influence is an automation that a device can set off through the air.
type influence struct {
	App, Sensor, Channel string
	Field                string
	Stated               string // "true", "false", or empty if the owner has not said
	Choices              []option
	Why                  string // of IoTSeer's own judgement
}

func (r *request) devicePage() error {
	d, err := r.device(r.query("name"))
	if err != nil {
		return err
	}
	content := deviceContent{Device: d, Influences: r.influences(d)}
	for i, f := range r.home.Result.Findings {
		if f.Sensor == d.Name || f.Device == d.Name || slices.Contains(f.Causes, d.Name) {
			content.Findings = append(content.Findings, r.link(&r.home.Result.Findings[i]))
		}
	}
	for _, plan := range plansOf(r.home.Loaded.Model) {
		if plan.Sensor == d || slices.Contains(plan.Devices, d) {
			content.Plans = append(content.Plans, plan.Sensor.Name)
		}
	}
	return r.render("device", d.Name, content)
}

func (r *request) influences(d *model.Device) []influence {
	loaded := r.home.Loaded
	links, reached := check.Links(loaded), map[string]model.Channel{}
	for _, link := range links {
		if link.From.Device == d.Name && link.Channel != "" {
			reached[link.To.Device] = link.Channel
		}
	}
	var all []influence
	for _, link := range links {
		channel, name := reached[link.From.Device], link.To.App
		if channel == "" || name == "" || slices.ContainsFunc(all, func(in influence) bool { return in.App == name }) {
			continue
		}
		app := slices.IndexFunc(loaded.Model.Apps, func(app model.App) bool { return app.Name == name && !app.Implicit })
		if app < 0 {
			continue
		}
		judged := policy.Intent(&loaded.Model.Apps[app], d, channel)
		in := influence{
			App: name, Sensor: link.From.Device, Channel: picture.ChannelWord(channel), Field: "label:" + name, Why: judged.Why,
			Choices: []option{{Label: "Guessed: not intended"}, {Value: "true", Label: "Intended"}, {Value: "false", Label: "Not intended"}},
		}
		if judged.Intended {
			in.Choices[0].Label = "Guessed: intended"
		}
		if i := slices.IndexFunc(loaded.Labels, func(l home.Label) bool { return l.App == name && l.Device == d.Name }); i >= 0 {
			in.Stated = strconv.FormatBool(loaded.Labels[i].Intended)
		}
		all = append(all, in)
	}
	return all
}

func (r *request) saveDevice() error {
	d, err := r.device(r.query("name"))
	if err != nil {
		return err
	}
	if err := r.editHomeFile("", func(e *homefile.Editor) error {
		return errors.Join(state(e, r.form.text("kind"), "devices", d.Name, "kind"), state(e, r.form.text("room"), "devices", d.Name, "room"))
	}); err != nil {
		return err
	}
	message := "Saved. " + r.settle()
	if _, err := r.device(d.Name); err != nil { // it stood only in home.yaml, or has joined another
		return r.done(r.homePath("/devices"), message)
	}
	return r.done(r.homePath("/device", "name", d.Name), message)
}

func (r *request) saveLabels() error {
	d, err := r.device(r.query("name"))
	if err != nil {
		return err
	}
	influences := r.influences(d)
	if err := r.editHomeFile("", func(e *homefile.Editor) error {
		for _, in := range influences {
			if chosen := r.form.Value(in.Field, in.Stated); chosen != in.Stated {
				if err := stateLabel(e, in.App, d.Name, map[string]*bool{"true": new(true), "false": new(false)}[chosen]); err != nil {
					return err
				}
			}
		}
		return nil
	}); err != nil {
		return err
	}
	return r.done(r.homePath("/device", "name", d.Name), "Saved. "+r.settle())
}
