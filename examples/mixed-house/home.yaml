version: 1
temperature_unit: F

apps:
  - path: openhab
  - path: smartthings
  - path: smartthings/apps/unlock.groovy
    bind: {motion1: Motion, lock1: Door}
  - path: smartthings/apps/sound-alert.groovy
    bind: {microphone: Sound}
  - path: ifttt
    bind:
      Harmony: TV
      Home Connect Oven: Oven
      iRobot: Vacuum
      Nest Protect: Smoke
      Philips Hue: Bulb
      Sensibo: AC
      WeMo Coffeemaker: Coffee_Maker

rooms:
  house: {volume: 45 m3, temperature: 77 F, humidity: 61 %, illuminance: 0 lx, sound: 0 dB}

devices:
  Heater:       {kind: heater, room: house, setpoint: 82 F, effects: {heating: 0.45 F/min}}
  Oven:         {kind: oven, room: house, runs_for: 10 min, effects: {surface: 104 F}}
  Cooker:       {kind: cooker, room: house, runs_for: 15 min, effects: {surface: 104 F}}
  Coffee_Maker: {kind: coffee-maker, room: house, runs_for: 3 min, effects: {surface: 150 F}}
  Dehumidifier: {kind: dehumidifier, room: house, runs_for: 20 min, effects: {vapor: -0.5 g/min}}
  Washer:       {kind: washer, room: house, runs_for: 25 min, effects: {vapor: 0.1 g/min, sound: 55 dB}}
  Dryer:        {kind: dryer, room: house, runs_for: 30 min, effects: {surface: 96 F, sound: 58 dB}}
  Humidifier:   {kind: humidifier, room: house, runs_for: 20 min, effects: {vapor: 0.8 g/min}}
  Disposal:     {kind: disposal, room: house, runs_for: 12 s, effects: {sound: 58 dB}}
  TV:           {kind: tv, room: house, runs_for: 25 min, effects: {light: 400 lm, sound: 62 dB}}
  Vacuum:       {kind: vacuum, room: house, runs_for: 20 min, effects: {motion: true}}
  Bulb:         {kind: light, room: house, aliases: [st-bulb], runs_for: 15 min, effects: {light: 815 lm}}
  AC:           {kind: ac, room: house, aliases: [st-ac], setpoint: 70 F, effects: {heating: -0.6 F/min, vapor: -10 g/min, sound: 62 dB}}
  Door:         {kind: lock, room: house, runs_for: 6 s, effects: {sound: 50 dB}}
  Mode:         {kind: mode}

  Temperature:  {kind: temperature-sensor, room: house, resolution: 1.8 F}
  Humidity:     {kind: humidity-sensor, room: house, resolution: 2 %}
  Illuminance:  {kind: illuminance-sensor, room: house, threshold: 50 lx}
  Sound:        {kind: sound-sensor, room: house, threshold: 55 dB}
  Motion:       {kind: motion-sensor, room: house, range: 1 m, technology: pir}
  Smoke:        {kind: smoke-sensor, room: house, technology: ionization}

distances:
  Temperature: {Heater: 2.8 m, Oven: 1.5 m, Cooker: 0.9 m, Coffee_Maker: 0.5 m, Dryer: 1.8 m, AC: 2 m}
  Humidity:    {Heater: 2.8 m, Oven: 1.5 m, Cooker: 0.9 m, Coffee_Maker: 0.5 m, Dehumidifier: 1.5 m,
                Washer: 1.7 m, Dryer: 1.8 m, Humidifier: 1.8 m, AC: 2 m}
  Illuminance: {TV: 1.2 m, Bulb: 1.4 m}
  Sound:       {Washer: 1.8 m, Dryer: 1.8 m, Disposal: 0.8 m, TV: 2 m, AC: 3.5 m, Door: 3.7 m}
  Motion:      {Vacuum: 0.6 m}
