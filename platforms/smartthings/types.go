package smartthings

import (
	"cmp"
	"encoding/json"
	"slices"
)

// These types name the fields that a snapshot keeps. A home's coordinates,
// owners, dates and network details are never decoded.
type (
	location struct {
		ID               string `json:"locationId"`
		Name             string `json:"name"`
		TemperatureScale string `json:"temperatureScale,omitempty"`
		TimeZoneID       string `json:"timeZoneId,omitempty"`
	}
	room struct {
		ID         string `json:"roomId"`
		LocationID string `json:"locationId,omitempty"`
		Name       string `json:"name"`
	}
	mode struct {
		ID    string `json:"id"`
		Label string `json:"label"`
		Name  string `json:"name"`
	}
	scene struct {
		ID   string `json:"sceneId"`
		Name string `json:"sceneName"`
	}
	installedApp struct {
		ID              string   `json:"installedAppId"`
		AppID           string   `json:"appId"`
		DisplayName     string   `json:"displayName"`
		LocationID      string   `json:"locationId,omitempty"`
		Type            string   `json:"installedAppType"`
		Status          string   `json:"installedAppStatus"`
		Classifications []string `json:"classifications,omitempty"`
	}
	device struct {
		ID           string      `json:"deviceId"`
		Name         string      `json:"name"`
		Label        string      `json:"label"`
		Manufacturer string      `json:"manufacturerName,omitempty"`
		TypeName     string      `json:"deviceTypeName,omitempty"`
		Type         string      `json:"type,omitempty"`
		LocationID   string      `json:"locationId,omitempty"`
		RoomID       string      `json:"roomId,omitempty"`
		Components   []component `json:"components"`
	}
	component struct {
		ID           string       `json:"id"`
		Label        string       `json:"label,omitempty"`
		Capabilities []capability `json:"capabilities"`
		Categories   []category   `json:"categories,omitempty"`
	}
	capability struct {
		ID      string           `json:"id"`
		Version int              `json:"version,omitempty"`
		Status  map[string]state `json:"status,omitempty"` // by attribute
	}
	category struct {
		Name string `json:"name"`
		Type string `json:"categoryType,omitempty"`
	}
)

// state is an attribute's value, which may be any JSON.
type state struct {
	Value json.RawMessage `json:"value"`
	Unit  string          `json:"unit"`
}

// text spells the value without quotes; null is empty.
func (s state) text() string {
	var text string
	if json.Unmarshal(s.Value, &text) == nil {
		return text
	}
	return string(s.Value)
}

// ours reports whether this is the virtual switch that carries alerts.
func (d device) ours() bool {
	return d.Name == alertSwitch && d.Type == "VIRTUAL"
}

// steady drops the live state, after using it to take away the capabilities
// that Samsung's appliances list but do not have.
func (c component) steady() component {
	var disabled []string
	for i, offered := range c.Capabilities {
		if offered.ID == "custom.disabledCapabilities" {
			_ = json.Unmarshal(offered.Status["disabledCapabilities"].Value, &disabled) // with no list, none is disabled
		}
		c.Capabilities[i].Status = nil
	}
	c.Capabilities = slices.DeleteFunc(c.Capabilities, func(offered capability) bool { return slices.Contains(disabled, offered.ID) })
	slices.SortFunc(c.Capabilities, func(a, b capability) int { return cmp.Compare(a.ID, b.ID) })
	return c
}
