"""The Django admin manages organisations and members only. Neither can be deleted: the ledger names them."""

from typing import Any

from django.contrib import admin
from django.contrib.auth.admin import UserAdmin
from django.contrib.auth.models import Group
from django.http import HttpRequest
from knox.models import AuthToken

from assessments.accounts.models import Logged, Organisation, User
from assessments.ledger import ledger

admin.site.site_header = admin.site.site_title = "Riskportal"
admin.site.unregister([Group, AuthToken])


class LoggedAdmin(admin.ModelAdmin):
    """Names the administrator as the actor of the ledger entries that saving a row adds."""

    def save_model(self, request: HttpRequest, *args: Any) -> None:
        with ledger.writing(request.user):
            super().save_model(request, *args)

    def save_related(self, request: HttpRequest, *args: Any) -> None:
        with ledger.writing(request.user):
            super().save_related(request, *args)

    def has_delete_permission(self, request: HttpRequest, obj: Logged | None = None) -> bool:
        return False


@admin.register(Organisation)
class OrganisationAdmin(LoggedAdmin):
    list_display = ["name", "code", "role"]

    def get_readonly_fields(self, request: HttpRequest, obj: Organisation | None = None) -> list[str]:
        if obj is None:
            return []
        # Its records were made under its role.
        return ["role"]


@admin.register(User)
class MemberAdmin(LoggedAdmin, UserAdmin):
    list_display = ["username", "organisation", "is_active", "is_superuser"]
    list_filter = ["organisation", "is_active"]
    fieldsets = [
        (None, {"fields": ["username", "password", "first_name", "last_name", "email"]}),
        ("Access", {"fields": ["organisation", "is_active", "is_staff", "is_superuser"]}),
    ]
    add_fieldsets = ((None, {"fields": ("username", "organisation", "usable_password", "password1", "password2")}),)
