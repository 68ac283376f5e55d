"""The one family of errors that are meant for the user's eyes."""


class InputError(ValueError):
    """Input was refused. The message names the place and the cause, and is shown as it stands."""


class TooLongError(InputError):
    """A text is past the limit on free text."""


class MachineError(RuntimeError):
    """The machine cut sound work short, as by a full disk or a killed process. The message is shown as it stands."""
