from typing import Any

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from assessments.accounts.roles import acting_for
from assessments.api.serializers.common import object_field
from assessments.api.views.base import Resource
from assessments.common.errors import NotFound
from assessments.runs.examples import example_parameters
from assessments.runs.inputs.declarations import declaration
from assessments.runs.models import Assessment
from plugins.sdk import BadInput, Plugin, registry


class PluginSummarySerializer(serializers.Serializer):
    name = serializers.CharField()
    version = serializers.CharField()
    kind = serializers.CharField()
    title = object_field()
    description = object_field()
    subject = serializers.CharField(allow_null=True)


class PluginSerializer(PluginSummarySerializer):
    runs = serializers.DictField(
        child=serializers.CharField(), help_text="The version of each other plugin and package that it runs."
    )
    element_length_m = serializers.FloatField(allow_null=True)
    headline = serializers.ListField(child=serializers.CharField())
    references = serializers.ListField(child=serializers.CharField())
    example = object_field(help_text="Its files are given by name; POST to `example` stores them.")
    input_schema = object_field()
    output_schema = object_field()


class PluginListSerializer(serializers.Serializer):
    results = PluginSummarySerializer(many=True)
    failed = serializers.DictField(child=serializers.CharField(), help_text="Why a plugin could not be loaded.")


class ExampleSerializer(serializers.Serializer):
    plugin = serializers.CharField()
    parameters = object_field()
    variant = serializers.CharField(help_text="An assessment with this variant is marked as an example.")
    exploratory = serializers.BooleanField(help_text="Always true: an example feeds no default and no assembly.")


class Plugins(Resource):
    """The installed calculations, each with the JSON Schema of its input and output."""

    lookup_field = "name"
    lookup_value_regex = "[^/]+"
    serializer_class = PluginSerializer
    pagination_class = None
    filter_backends = ()

    def get_object(self) -> Plugin[Any, Any]:
        try:
            return registry.get(self.kwargs["name"])
        except BadInput as error:
            raise NotFound(error.problems[0].message) from None

    @extend_schema(operation_id="plugins_list", responses=PluginListSerializer)
    def index(self, request: Request) -> Response:
        found = {"results": [declaration(plugin) for plugin in registry.available()], "failed": registry.failures()}
        return self.show(found, PluginListSerializer)

    def retrieve(self, request: Request, name: str) -> Response:
        plugin = self.get_object()
        return self.show({**declaration(plugin), "example": plugin.example_input(lambda path: path.name)})

    @extend_schema(request=None, responses=ExampleSerializer)
    @action(detail=True, methods=["post"])
    def example(self, request: Request, name: str) -> Response:
        """Store the example's files, and give a body for `POST assessments`."""
        acting_for(self.user)
        parameters = example_parameters(self.user, self.get_object())
        body = {"plugin": name, "parameters": parameters, "variant": Assessment.EXAMPLE, "exploratory": True}
        return self.show(body, ExampleSerializer)
