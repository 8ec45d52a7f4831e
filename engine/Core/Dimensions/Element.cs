namespace CouplingEngine.Core.Dimensions;

/// <summary>Which part of an indexed output or prescribed input a quantity is.</summary>
/// <param name="BaseName">The name without a label.</param>
/// <param name="Labels">The labels of all parts on this dimension.</param>
/// <param name="AddsUp">Whether the parts can be summed.</param>
internal sealed record Element(string BaseName, LabelSet Labels, string Label, bool AddsUp)
{
    public string Dimension => Labels.Dimension;
}
