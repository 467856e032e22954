from django.contrib.auth import views as auth
from django.urls import URLPattern, URLResolver, include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import analysis.actions.urls
import analysis.logged.urls
import analysis.maps.urls
import analysis.scheduling.urls
import analysis.scheduling.worth_urls
import analysis.sizing.urls
import analysis.urls
import districts.urls
import pumps.urls
import records.invoices.urls
import records.loggers.urls
import records.places.urls
import records.urls
from districts.people import passwords
from districts.people.invitations import join_page
from districts.setup.api import Districts
from districts.setup.first_run import first_run_page
from forebay.health import healthz
from forebay.home import SignIn, district_home, home, menu

APPS = [
    districts.urls.routing,
    pumps.urls.routing,
    records.urls.routing,
    records.invoices.urls.routing,
    analysis.urls.routing,
    analysis.sizing.urls.routing,
    analysis.actions.urls.routing,
    records.loggers.urls.routing,
    analysis.logged.urls.routing,
    analysis.scheduling.urls.routing,
    analysis.scheduling.worth_urls.routing,
    records.places.urls.routing,
    analysis.maps.urls.routing,
]

district_pages = [
    path("", district_home, name="district-home"),
    path("menu/", menu, name="district-menu"),
]
district_pages += [url for app in APPS for url in app.page_urls()]

api: list[URLPattern | URLResolver] = [
    path("districts/", Districts.as_view(), name="districts"),
    path("districts/<slug:district>/", include([url for app in APPS for url in app.api_urls()])),
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", SpectacularSwaggerSplitView.as_view(url_name="api:schema"), name="docs"),
]

urlpatterns = [
    path("", home, name="home"),
    path("healthz", healthz, name="healthz"),
    path("setup/", first_run_page, name="first-run"),
    path("sign-in/", SignIn.as_view(), name="sign-in"),
    path("sign-out/", auth.LogoutView.as_view(), name="sign-out"),
    path("join/<signed>/", join_page, name="join"),
    path("me/", passwords.own_login_page, name="own-login"),
    path("password/", passwords.ChangePassword.as_view(), name="password"),
    path("password/forgotten/", passwords.ForgottenPassword.as_view(), name="password-forgotten"),
    path("password/<uidb64>/<token>/", passwords.ResetPassword.as_view(), name="password-reset"),
    path("d/<slug:district>/", include(district_pages)),
    path("api/v1/", include((api, "api"))),
]
