"""The type behind `references.by_reference`. Importing this loads numba, so only a compilation does."""

from typing import Any

from numba import types
from numba.core import cgutils
from numba.core.typing.templates import AttributeTemplate
from numba.extending import infer_getattr, intrinsic, lower_getattr_generic, models, register_model


class Reference(types.Type):  # type: ignore[misc]
    """A pointer to a named tuple."""

    def __init__(self, target: Any) -> None:
        self.target = target
        super().__init__(name=f"Reference({target})")

    @property
    def mangling_args(self) -> tuple[str, tuple[Any, ...]]:
        """What goes into the names of functions. The whole name would make them thousands of characters long."""
        return "Reference", (self._code,)

    def field(self, name: str) -> Any:
        """The type that a field is read as."""
        stored = self.target[self.target.fields.index(name)]
        return Reference(stored) if isinstance(stored, types.BaseNamedTuple) else stored


class _Fields(AttributeTemplate):  # type: ignore[misc]
    key = Reference

    def generic_resolve(self, reference: Reference, name: str) -> Any:
        return reference.field(name) if name in reference.target.fields else None


def _read_field(context: Any, builder: Any, reference: Reference, pointer: Any, name: str) -> Any:
    named_tuple = builder.bitcast(pointer, context.get_value_type(reference.target).as_pointer())
    field = cgutils.gep_inbounds(builder, named_tuple, 0, reference.target.fields.index(name))
    if isinstance(reference.field(name), Reference):
        return builder.bitcast(field, cgutils.voidptr_t)
    return builder.load(field)


def _make_reference(_: Any, named_tuple: Any) -> Any:
    """The signature, and the function that emits the copy of the tuple on the stack."""

    def emit(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.bitcast(cgutils.alloca_once_value(builder, arguments[0]), cgutils.voidptr_t)

    return Reference(named_tuple)(named_tuple), emit


register_model(Reference)(models.OpaqueModel)
infer_getattr(_Fields)
lower_getattr_generic(Reference)(_read_field)
make_reference = intrinsic(_make_reference)
