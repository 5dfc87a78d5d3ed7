# Every key of version 1. Later releases must open this folder as it stands,
# so do not edit it: a new version gets a folder of its own.
version: 1
temperature_unit: F
horizon: 2 h
ignore: [old]
apps:
  - path: openhab
    disabled: [Retired]
  - path: apps/unlock.groovy
    name: Let me in
    bind: {motion1: Hall_Motion, lock1: Door}
rooms:
  hall: {volume: 45 m3, temperature: 68 F, humidity: 40..60 %, illuminance: 0 lx, sound: 0 dB, time_constant: 1 h, next_to: [den]}
  yard: {outdoor: true}
devices:
  TV:     {kind: tv, label: Television, room: den, runs_for: 25 min, effects: {sound: 62 dB, speech: false, light: 400 lm}}
  Heater: {kind: heater, room: hall, setpoint: 28 C, effects: {heating: 0.45 F/min, surface: 104 F}}
  Cooker: {kind: cooker, room: den, effects: {vapor: 0.8 g/min, smoke: 40 mg/min, mist: 5 mg/min}}
  Vacuum: {kind: vacuum, roams: true, rooms: [hall, den], effects: {motion: true}}
  Door:   {kind: lock, room: hall, aliases: [Door_Bolt], values: {locked: SHUT, AJAR: unlocked}}
  Mode:   {kind: mode}
  Test_Lamp: {ignore: true}
  Mic:    {kind: sound-sensor, room: hall, threshold: 55 dB}
  Hall_Motion: {kind: motion-sensor, room: hall, range: 10 ft, technology: pir}
  Hall_Temp:   {kind: temperature-sensor, room: hall, resolution: 1.8 F, period: 10 s}
distances:
  Mic: {TV: 2 m, Vacuum: 1..4 m}  # TV measured: 2026-12-01
labels:
  - {app: Quiet please, device: TV, intended: false}
policies:
  - {id: quiet-night, description: No TV at night, formula: "always (Mode == sleep -> TV == off)", severity: low}
accept:
  - {finding: G1-7f3a, reason: The lamp may come on}
