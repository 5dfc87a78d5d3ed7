definition(name: "Morning start", namespace: "example", author: "IoTSeer")

preferences {
    section("At this time") {
        input "startTime", "time"
    }
    section("Turn on") {
        input "switches", "capability.switch", multiple: true
    }
}

def installed() {
    schedule(startTime, start)
}

def updated() {
    unschedule()
    installed()
}

def start() {
    switches.on()
}
