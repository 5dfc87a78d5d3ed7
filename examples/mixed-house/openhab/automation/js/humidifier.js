rules.when().cron('0 0 21 * * ?')
  .then().sendOn().toItem('Humidifier')
  .build('App 8: Start the humidifier at a set time');

rules.JSRule({
  name: 'App 22: Turn on the humidifier when the temperature is above a threshold',
  triggers: [triggers.ItemStateChangeTrigger('Temperature')],
  execute: () => {
    if (items.Temperature.numericState > 80) {
      items.Humidifier.sendCommand('ON');
    }
  },
});

rules.JSRule({
  name: 'App 35: Turn off the humidifier when humidity is back to normal',
  triggers: [triggers.ItemStateChangeTrigger('Humidity')],
  execute: () => {
    if (items.Humidity.numericState >= 65) {
      items.Humidifier.sendCommand('OFF');
    }
  },
});
