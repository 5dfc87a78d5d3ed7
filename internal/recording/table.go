package recording

import (
	"cmp"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"slices"
	"strings"
)

// Limits, beside the one on a file's size.
const (
	maxSeries = 10_000
	maxValues = 4_000_000
)

// cell is a piece of the file.
type cell struct {
	text string
	line int
}

// table is a file cut into cells. Each sample still has its cell as its Text
// and its row as its Index.
type table struct {
	*header
	times  []cell // by row
	series []Series
	values int
	marks  marks // of all the values

	// These are used only with a row for each event.
	seriesOfRow  []int
	seriesByName map[string]int
}

func readTable(text string) (*table, error) {
	h, err := findHeader(text)
	if err != nil {
		return nil, err
	}
	t := &table{header: h, seriesByName: map[string]int{}}
	for range h.line {
		_, text, _ = strings.Cut(text, "\n")
	}
	for r := newReader(text, h.separator); ; {
		cells, err := r.Read()
		if errors.Is(err, io.EOF) {
			return t, nil
		}
		if broken, ok := errors.AsType[*csv.ParseError](err); ok {
			return nil, fmt.Errorf("line %d: a quotation mark is unpaired or misplaced; quote the whole cell, and double any mark inside it", h.line+broken.StartLine)
		} else if err != nil {
			return nil, err
		}
		line, _ := r.FieldPos(0)
		if err := t.addRow(trimCells(cells), h.line+line); err != nil {
			return nil, fmt.Errorf("line %d: %w", h.line+line, err)
		}
	}
}

func (t *table) addRow(cells []string, line int) error {
	at := func(column int) string {
		if column < 0 || column >= len(cells) {
			return ""
		}
		return cells[column]
	}
	switch {
	case len(cells) == 0, strings.HasPrefix(cells[0], "#"), slices.Equal(cells, t.cells):
		return nil
	case len(cells) > len(t.names):
		return fmt.Errorf("the row has %d cells and the header %d; put quotes round any cell that holds %q, such as a decimal comma",
			len(cells), len(t.names), string(t.separator))
	case len(t.times) == 0 && t.takeUnits(cells):
		return nil
	}
	if t.values += len(cells); t.values > maxValues {
		return fmt.Errorf("the recording has over %d cells; split it, or keep fewer devices", maxValues)
	}
	when := at(t.time)
	if date := at(t.date); date != "" && strings.Contains(when, ":") && !strings.ContainsAny(when[:min(5, len(when))], "-/.") {
		when = date + " " + when
	}
	sample := Sample{Index: int32(len(t.times)), Line: int32(line)}
	t.times = append(t.times, cell{when, line})
	if t.byEvent() {
		return t.addEvent(sample, at)
	}
	t.addColumns(sample, at)
	return nil
}

// takeUnits reads a row that holds only the units of the columns.
func (t *table) takeUnits(cells []string) bool {
	units := make([]string, len(t.units))
	for i, text := range cells {
		if units[i] = strings.Trim(text, "()[]"); !isGap(units[i]) && !isUnit(units[i]) {
			return false
		}
	}
	for i, unit := range units {
		if !isGap(unit) {
			t.units[i] = unit
		}
	}
	return true
}

func (t *table) addColumns(sample Sample, at func(column int) string) {
	i := 0
	for column, name := range t.names {
		if column == t.time || column == t.date || name == "" {
			continue
		}
		if i == len(t.series) {
			t.series = append(t.series, Series{Name: name, Unit: t.units[column]})
		}
		if sample.Text = at(column); !isGap(sample.Text) {
			t.series[i].Samples = append(t.series[i].Samples, sample)
		}
		i++
	}
}

func (t *table) addEvent(sample Sample, at func(column int) string) error {
	name := at(t.device)
	if name == "" {
		return fmt.Errorf("the %q cell is empty; name the device or remove the row", t.names[t.device])
	}
	if attribute := at(t.attribute); attribute != "" {
		name += "." + attribute
	}
	i, seen := t.seriesByName[name]
	if !seen {
		if i = len(t.series); i == maxSeries {
			return fmt.Errorf("the recording has over %d devices; keep fewer", maxSeries)
		}
		t.seriesByName[name], t.series = i, append(t.series, Series{Name: name})
	}
	t.seriesOfRow = append(t.seriesOfRow, i)
	if sample.Text = at(t.value); isGap(sample.Text) {
		return nil
	}
	if _, own, ok := cutNumber(sample.Text); ok && own == "" {
		sample.Text += " " + cmp.Or(at(t.unit), t.units[t.value])
	}
	t.series[i].Samples = append(t.series[i].Samples, sample)
	return nil
}

// isGap reports whether a cell says that there is no value.
func isGap(text string) bool {
	switch strings.ToLower(text) {
	case "", "null", "undef", "uninitialized", "unavailable", "unknown", "nan", "na", "n/a", "#n/a", "#nv", "-", "--", "–", "—":
		return true
	}
	return false
}
