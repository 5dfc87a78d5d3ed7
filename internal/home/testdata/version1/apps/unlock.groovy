definition(name: "Unlock on motion", description: "Unlocks the door when someone comes")

preferences {
    section {
        input "motion1", "capability.motionSensor"
        input "lock1", "capability.lock"
    }
}

def installed() {
    subscribe(motion1, "motion.active", moved)
}

def moved(evt) {
    lock1.unlock()
}
