package smartthings

const RouteSwitch = routeSwitch
