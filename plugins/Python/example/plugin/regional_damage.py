"""A loss that is quadratic in warming. Each indexed value is a list in the order of step.labels["region"]."""

from couple import Input, Module, Output, Parameter, Step, Values, serve

MONEY = "trillion USD2005/yr"


class RegionalDamage(Module):
    parameters = [Parameter("coefficient", "1/K2", "The share lost at 1 K.", default=0.002, min=0, by="region")]
    inputs = [
        Input("temperature", "K", "stock", "Surface warming.", reach=["current"]),
        Input("output_gross", MONEY, "flow", "Output before damage.", reach=["current"], by="region", adds_up=True),
    ]
    outputs = [
        Output("loss_share", "1", "stock", "The share of gross output that is lost.", by="region"),
        Output("lost_output", MONEY, "flow", "The loss in money.", by="region", adds_up=True),
    ]

    def advance(self, step: Step) -> Values:
        warming = step.current["temperature"]
        shares = [coefficient * warming**2 for coefficient in step.parameters["coefficient"]]
        losses = [share * output for share, output in zip(shares, step.current["output_gross"])]
        return {"loss_share": shares, "lost_output": losses}


serve(RegionalDamage())
