using System.Runtime.CompilerServices;

namespace CouplingEngine.Contracts;

/// <summary>
/// A declaration that exists once for each label of a dimension, such as the capital of each region. Each of these
/// <i>elements</i> is an ordinary declaration, named like <c>capital[EU]</c>.
/// </summary>
/// <remarks>
/// The elements exist from <see cref="Module.Configure"/> on. Within a module, all declarations on one dimension have
/// the same labels in the same order.
/// </remarks>
public abstract class Indexed
{
    private protected Indexed(Dimension dimension, Declaration template)
    {
        Dimension = dimension;
        Template = template;
        template.Family = this;
    }

    /// <summary>What it is indexed by.</summary>
    public Dimension Dimension { get; }

    /// <summary>
    /// True for a port whose elements can be summed, as money, people and emissions can. The engine then gives an
    /// output's total under its plain name. False for a rate, a share or a price, which would need weights.
    /// </summary>
    public bool AddsUp { get; init; }

    /// <summary>
    /// For an output that the module computes for larger groups and only shares out among their members, as a farm
    /// region's loss among its countries: the dimension of those groups.
    /// </summary>
    public Dimension? SharedOutFrom { get; init; }

    /// <summary>The label of each element.</summary>
    public IReadOnlyList<string> Labels { get; private set; } = [];

    /// <summary>The number of labels.</summary>
    public int Count { get; private set; }

    /// <summary>The name without a label.</summary>
    public string Name => Template.Name;

    /// <summary>As <see cref="Declaration.InUse"/>, for all elements at once.</summary>
    public bool InUse
    {
        get => Template.InUse;
        set
        {
            Template.InUse = value;
            foreach (Declaration element in Elements)
            {
                element.InUse = value;
            }
        }
    }

    /// <summary>What the elements are copies of. It stands for them in listings, and has no values itself.</summary>
    internal Declaration Template { get; }

    internal abstract IReadOnlyList<Declaration> Elements { get; }

    /// <summary>Raises one warning about all the values. See <see cref="Declaration.Warn"/>.</summary>
    public void Warn(string message) => Template.Warn(message);

    /// <summary>Creates the elements.</summary>
    internal void Expand(IReadOnlyList<string> labels)
    {
        Labels = labels;
        Count = labels.Count;
        SetElements(labels.Select(Template.CopyFor));
    }

    private protected abstract void SetElements(IEnumerable<Declaration> elements);
}

/// <inheritdoc/>
/// <typeparam name="TDeclaration">Any kind of parameter, series, port or state.</typeparam>
/// <param name="dimension">What it is indexed by.</param>
/// <param name="template">What each element is like. Do not hold it in a field of its own.</param>
public sealed class Indexed<TDeclaration>(Dimension dimension, TDeclaration template) : Indexed(dimension, template)
    where TDeclaration : Declaration
{
    private TDeclaration[] _elements = [];

    internal override IReadOnlyList<Declaration> Elements => _elements;

    /// <summary>The element of a label, by its position in <see cref="Indexed.Labels"/>.</summary>
    public TDeclaration this[int index]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => _elements[index];
    }

    /// <summary>The elements, in the order of the labels.</summary>
    public IReadOnlyList<TDeclaration> All => _elements;

    private protected override void SetElements(IEnumerable<Declaration> elements) =>
        _elements = [.. elements.Cast<TDeclaration>()];
}
