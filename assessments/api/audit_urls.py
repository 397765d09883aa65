"""The routes that trace, compare and reproduce."""

from django.urls import URLPattern

urlpatterns: list[URLPattern] = []
