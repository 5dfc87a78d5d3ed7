package recording

import (
	"encoding/csv"
	"errors"
	"slices"
	"strings"

	"github.com/iotseer/iotseer/internal/spelling"
)

// maxTitleRows is how far down a file its header may be.
const maxTitleRows = 50

// header says what a file's columns hold. A column that it lacks is -1.
type header struct {
	separator rune
	line      int
	cells     []string
	names     []string
	units     []string

	time, date int // date is set only where it has a column apart from the time
	// These are set only in a file with a row for each event.
	device, attribute, value, unit int
}

func (h *header) byEvent() bool { return h.device >= 0 && h.value >= 0 }

func newReader(text string, separator rune) *csv.Reader {
	r := csv.NewReader(strings.NewReader(text))
	r.Comma, r.FieldsPerRecord, r.ReuseRecord = separator, -1, true
	r.TrimLeadingSpace = separator != '\t'
	return r
}

// findHeader returns the widest of the first rows that names a time column,
// under whichever separator makes it so.
func findHeader(text string) (*header, error) {
	separators := []rune{',', ';', '\t', '|'}
	firstLine, _, _ := strings.Cut(text, "\n")
	if stated, ok := strings.CutPrefix(strings.ToLower(strings.Trim(firstLine, "\"\r")), "sep="); ok && stated != "" {
		separators = []rune(stated)[:1]
	}
	var best *header
	number := 0
	for line := range strings.Lines(text) {
		if number++; number > maxTitleRows {
			break
		}
		for _, separator := range separators {
			cells, err := newReader(line, separator).Read()
			if err != nil || len(cells) > maxSeries {
				continue
			}
			if h := readHeader(cells); h != nil && (best == nil || h.width() > best.width()) {
				best, h.separator, h.line = h, separator, number
			}
		}
	}
	if best == nil {
		return nil, errors.New(`found no header with a "time" column; begin with a row such as time,Heater,Hall_Temp or time,device,value`)
	}
	return best, nil
}

// width counts the names, leaving out what looks like the value in a title
// such as "Date, 2024-03-01".
func (h *header) width() int {
	n := 0
	for _, name := range h.names {
		if strings.Trim(name, "0123456789-/.: ") != "" {
			n++
		}
	}
	return n
}

// readHeader returns nil unless cells name a time and something else.
func readHeader(cells []string) *header {
	h := &header{date: -1}
	var keys []string
	for _, cell := range trimCells(cells) {
		name, unit := cutUnit(cell)
		h.cells, h.names, h.units = append(h.cells, cell), append(h.names, name), append(h.units, unit)
		key, _, _ := strings.Cut(name, "(") // time (UTC)
		keys = append(keys, strings.Trim(spelling.Fold(key), "_#"))
	}
	column := func(names string) int {
		for name := range strings.FieldsSeq(names) {
			if i := slices.Index(keys, name); i >= 0 {
				return i
			}
		}
		return -1
	}
	h.time = column("time timestamp time_stamp datetime date_time date/time time_s last_changed last_updated " +
		"zeit uhrzeit zeitstempel heure temps hora tiempo ora tijd tid seconds elapsed epoch")
	if date := column("date datum fecha dato"); h.time >= 0 {
		h.date = date
	} else if h.time = date; date < 0 && len(h.names) > 0 && h.names[0] == "t" { // T is a temperature
		h.time = 0
	}
	if h.time < 0 || len(h.names) < 2 {
		return nil
	}
	h.device = column("device item itemname item_name entity_id entity device_name devicename sensor signal name")
	h.value, h.unit = column("value state"), column("unit units unit_of_measurement")
	if h.attribute = column("attribute name"); h.attribute == h.device {
		h.attribute = -1
	}
	return h
}

// trimCells trims each cell and drops the empty ones at the end.
func trimCells(cells []string) []string {
	end := 0
	for i := range cells {
		if cells[i] = strings.TrimSpace(cells[i]); cells[i] != "" {
			end = i + 1
		}
	}
	return cells[:end]
}

// cutUnit splits "Hall (°C)" or "Hall [°C]", but not "Lamp (hall)".
func cutUnit(cell string) (name, unit string) {
	if open := strings.LastIndexAny(cell, "(["); open > 0 && strings.ContainsAny(cell[len(cell)-1:], ")]") {
		if unit := strings.TrimSpace(cell[open+1 : len(cell)-1]); isUnit(unit) {
			return strings.TrimSpace(cell[:open]), unit
		}
	}
	return cell, ""
}
