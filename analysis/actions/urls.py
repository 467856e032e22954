from django.urls import path

from analysis.actions.api import Savings
from analysis.actions.deciding import decide_on_action, decide_on_finding
from analysis.actions.pages import action_page, rebate_pdf, savings_page
from analysis.actions.registers import Actions
from districts.routing import Routing

routing = Routing(
    registers=[Actions()],
    pages=[
        path("money/findings/decide/", decide_on_finding, name="finding-decide"),
        path("money/actions/<int:pk>/", action_page, name="action-detail"),
        path("money/actions/<int:pk>/decide/", decide_on_action, name="action-decide"),
        path("money/actions/<int:pk>/pdf/", rebate_pdf, name="action-pdf"),
        path("money/savings/", savings_page, name="savings"),
    ],
    api=[path("savings/", Savings.as_view(), name="savings")],
)
