// Package model describes a home: its rooms, its devices and the automations
// that connect them. It holds plain data and knows no vendor. Front ends
// produce [App] values with names as the source spells them; binding them to
// devices gives a [Home], which the simulator runs.
package model
