"""Run the base and each variant, all with one seed."""

from dataclasses import dataclass
from typing import Any

from plugins.risk.sensitivity import comparing, effects, reading
from plugins.risk.sensitivity.inputs import SensitivityInput
from plugins.risk.sensitivity.outputs import SensitivityOutput, Variant, VariantCurve
from plugins.risk.sensitivity.variants import BASE, Editor, Step, variants_of
from plugins.sdk import BadInput, Context, Message, NoAnswer, Plugin, registry, run, validate
from plugins.sdk.context import Cache
from plugins.sdk.messages import shortened, with_dutch

_LONGEST_REASON = 1000


@dataclass(frozen=True)
class _CacheOf:
    """Keeps apart what different plugins and versions store under one key."""

    plugin: Plugin[Any, Any]
    cache: Cache

    def get(self, key: Any) -> Any | None:
        return self.cache.get([self.plugin.name, self.plugin.version, key])

    def put(self, key: Any, value: Any) -> None:
        self.cache.put([self.plugin.name, self.plugin.version, key], value)


@dataclass
class _Batch:
    """Runs the variants one after the other, and reports their progress as a whole."""

    plugin: Plugin[Any, Any]
    seed: int
    context: Context
    runs: int
    started: int = 0

    def run(self, name: str, data: dict[str, Any]) -> dict[str, Any]:
        def progress(fraction: float, _: str = "") -> None:
            self.context.progress((self.started - 1 + fraction) / self.runs, name)

        self.started += 1
        progress(0)
        cache = self.context.cache and _CacheOf(self.plugin, self.context.cache)
        outcome = run(self.plugin, data, Context(seed=self.seed, cache=cache, on_progress=progress))
        return with_dutch(outcome.output, outcome.dutch)


def compute(given: SensitivityInput, context: Context) -> SensitivityOutput:
    plugin = registry.get(given.base.plugin)
    variants = variants_of(given)
    seed = given.base.seed
    if seed is None:
        seed = context.seed
    batch = _Batch(plugin, seed, context, len(variants) + 1)
    try:
        as_read = validate(plugin.input_model, given.base.input).model_dump(mode="json", exclude_none=True)
        base = batch.run(BASE, given.base.input)
    except BadInput as error:
        raise error.within("base.input") from None
    editor = Editor(given.base.input, as_read, context)
    paths = reading.chosen_paths(given.outputs, plugin, base)
    _check_paths(given, editor)
    rows = [_computed(BASE, base, paths, base)]
    curves = _curves(given, BASE, base)
    for name, steps in variants.items():
        try:
            output = batch.run(name, editor.input_for(steps))
        except BadInput as error:
            rows.append(Variant(name=name, status="refused", values=[], reason=shortened(str(error), _LONGEST_REASON)))
        else:
            rows.append(_computed(name, output, paths, base))
            curves += _curves(given, name, output)
    _remark_on(rows, base["warnings"], context)
    columns = {path: {row.name: row.values[i] for row in rows if row.values} for i, path in enumerate(paths)}
    effects.warn_of_idle_variations(given, variants, rows, context)
    effects.warn_of_empty_outputs(columns, context)
    refused = sum(row.status == "refused" for row in rows)
    return SensitivityOutput(
        plugin=plugin.name,
        plugin_version=plugin.version,
        seed=batch.seed,
        computed=len(variants) - refused,
        refused=refused,
        outputs=[
            comparing.summary(path, reading.labels_of(plugin.output_schema, path), column, variants)
            for path, column in columns.items()
        ],
        variants=rows,
        comparison=[row for path, column in columns.items() for row in comparing.against_base(path, column)],
        curves=curves,
    )


def _check_paths(given: SensitivityInput, editor: Editor) -> None:
    """Refuse a variation whose path picks nothing in the base."""
    checked = given.variations
    if given.mode != "one_at_a_time":
        # A later path may exist only in what an earlier variation has put there.
        checked = checked[:1]
    for index, variation in enumerate(checked):
        try:
            editor.input_for([Step(variation, 0)])
        except BadInput as error:
            raise error.within(f"variations[{index}].path") from None


def _computed(name: str, output: dict[str, Any], paths: list[str], base: dict[str, Any]) -> Variant:
    values = [reading.scalar_at(output, path) for path in paths]
    warnings = [warning for warning in output["warnings"] if warning not in base["warnings"]]
    return Variant(name=name, status="computed", values=values, warnings=warnings)


def _curves(given: SensitivityInput, name: str, output: dict[str, Any]) -> list[VariantCurve]:
    if given.curve is None:
        return []
    curve = reading.curve_in(output, given.curve, name)
    if name == BASE and not curve.x:
        raise BadInput(
            Message(
                "the output has no list {rows} with numbers at that x and y; check them",
                "de uitvoer heeft geen lijst {rows} met getallen bij die x en y; controleer ze",
                rows=given.curve.rows,
            ),
            "curve",
        )
    return [curve]


def _remark_on(rows: list[Variant], base_warnings: list[str], context: Context) -> None:
    variants = rows[1:]
    refused = [row for row in variants if row.status == "refused"]
    if len(refused) == len(variants):
        raise NoAnswer(
            Message(
                "every variant was refused; the first ({name}) for {reason}",
                "elke variant is geweigerd; de eerste ({name}) om: {reason}",
                name=refused[0].name,
                reason=refused[0].reason,
            ),
            "variations",
        )
    if refused:
        context.warn(
            Message(
                "{count} of the {total} variants were refused; their rows say why.",
                "{count} van de {total} varianten zijn geweigerd; hun rijen zeggen waarom.",
                count=len(refused),
                total=len(variants),
            )
        )
    if warned := sum(bool(row.warnings) for row in variants):
        context.warn(
            Message(
                "{count} of the {total} variants have warnings of their own; see their rows.",
                "{count} van de {total} varianten hebben eigen waarschuwingen; zie hun rijen.",
                count=warned,
                total=len(variants),
            )
        )
    for warning in base_warnings:
        context.warn(Message("Base: {warning}", "Basis: {warning}", warning=warning))
