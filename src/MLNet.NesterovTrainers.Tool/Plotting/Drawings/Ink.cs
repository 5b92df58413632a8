namespace MLNet.NesterovTrainers.Tool;

/// <summary>A colour. Red and blue mean more and less, because colour-blind readers can tell those two apart.</summary>
internal readonly record struct Ink(byte Red, byte Green, byte Blue)
{
    public static Ink Paper { get; } = new(255, 255, 255);

    public static Ink Text { get; } = new(31, 41, 51);

    public static Ink Muted { get; } = new(95, 107, 119);

    /// <summary>For the bars that count rows.</summary>
    public static Ink Rows { get; } = new(176, 186, 196);

    public static Ink Grid { get; } = new(229, 233, 237);

    public static Ink More { get; } = new(192, 72, 56);

    public static Ink Less { get; } = new(47, 109, 171);

    /// <summary>For what is set apart from a line, such as a missing value.</summary>
    public static Ink Accent { get; } = new(176, 106, 0);

    public static Ink OfEffect(double effect) => effect > 0 ? More : Less;

    /// <summary>The colour thinned with white: 0 is white, and 1 is the colour itself.</summary>
    public Ink Thinned(double strength)
    {
        byte Thin(byte part) => (byte)Math.Round(255 - (strength * (255 - part)));
        return new Ink(Thin(Red), Thin(Green), Thin(Blue));
    }

    /// <summary>As CSS writes it.</summary>
    public override string ToString() => $"#{Red:x2}{Green:x2}{Blue:x2}";
}
