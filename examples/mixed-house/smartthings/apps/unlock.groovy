definition(name: "App 27: Unlock the door when motion is detected", namespace: "example", author: "IoTSeer")

preferences {
    section("Devices") {
        input "motion1", "capability.motionSensor"
        input "lock1", "capability.lock"
    }
}

def installed() {
    subscribe(motion1, "motion.active", detected)
}

def updated() {
    unsubscribe()
    installed()
}

def detected(evt) {
    lock1.unlock()
}
