from districts.routing import Routing

routing = Routing()
