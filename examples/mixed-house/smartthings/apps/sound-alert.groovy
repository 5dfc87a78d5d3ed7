definition(name: "App 19: Call the user when sound is detected in away mode", namespace: "example", author: "IoTSeer")

preferences {
    section("Devices") {
        input "microphone", "capability.soundSensor"
    }
}

def installed() {
    subscribe(microphone, "sound.detected", detected)
}

def updated() {
    unsubscribe()
    installed()
}

def detected(evt) {
    if (location.mode == "Away") {
        sendPush("Sound while you are away")
    }
}
