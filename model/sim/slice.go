package sim

// Slice is the part of a network that can affect some rules and devices. What
// they do in a run is the same whether or not the rest is simulated.
type Slice struct {
	rules   []*Rule
	sensors []*Sensor
	devices []*Device
	cells   []*Cell
}

// Slicer cuts slices, reusing its marks. It is not for concurrent use.
type Slicer struct {
	slice                 *Slice
	mark                  int32
	rules, devices, cells []int32
}

// NewSlicer returns a slicer for the network.
func (n *Network) NewSlicer() *Slicer {
	return &Slicer{rules: make([]int32, len(n.Rules)), devices: make([]int32, len(n.Devices)), cells: make([]int32, len(n.Cells))}
}

// Cut returns all that can affect the given rules and cells.
func (s *Slicer) Cut(rules []*Rule, cells []*Cell) *Slice {
	s.slice = &Slice{}
	s.mark++
	for _, r := range rules {
		s.addRule(r)
	}
	for _, c := range cells {
		s.addCell(c)
	}
	return s.slice
}

func (s *Slicer) fresh(marks []int32, i int) bool {
	seen := marks[i] == s.mark
	marks[i] = s.mark
	return !seen
}

func (s *Slicer) addRule(r *Rule) {
	if !s.fresh(s.rules, r.Index) {
		return
	}
	s.slice.rules = append(s.slice.rules, r)
	for _, t := range r.Triggers {
		if t.Timer != nil {
			s.addWriters(t.Timer.Writers)
		}
		s.addCell(t.Cell)
	}
	for _, test := range r.awaits {
		for _, timer := range test.Timers {
			s.addWriters(timer.Writers)
		}
	}
	for _, c := range r.Reads {
		s.addCell(c)
	}
}

func (s *Slicer) addWriters(writers []*Command) {
	for _, c := range writers {
		s.addRule(c.Rule)
	}
}

func (s *Slicer) addCell(c *Cell) {
	if c == nil || !s.fresh(s.cells, c.Index) {
		return
	}
	s.slice.cells = append(s.slice.cells, c)
	s.addWriters(c.Writers)
	if c.HoldsState() || c.Sensor() != nil {
		s.addDevice(c.Device)
	}
}

func (s *Slicer) addDevice(d *Device) {
	if !s.fresh(s.devices, d.Index) {
		return
	}
	s.slice.devices = append(s.slice.devices, d)
	for _, c := range d.States {
		s.addCell(c)
	}
	s.addCell(d.setpointCell)
	if d.Meter == nil {
		return
	}
	s.slice.sensors = append(s.slice.sensors, d.Meter)
	for _, c := range d.Meter.Cells {
		s.addCell(c)
	}
	for _, link := range d.Meter.Links {
		s.addDevice(link.Device)
	}
}
