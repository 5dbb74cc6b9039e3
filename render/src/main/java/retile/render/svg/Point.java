package retile.render.svg;

/** A place in a drawing, in pixels from its top left corner. */
record Point(double x, double y) {
  Point plus(double right, double down) {
    return new Point(x + right, y + down);
  }

  /** Returns the point that lies a fraction of the way to another. */
  Point towards(Point other, double fraction) {
    return plus((other.x - x) * fraction, (other.y - y) * fraction);
  }

  double distance(Point other) {
    return Math.hypot(other.x - x, other.y - y);
  }

  @Override
  public String toString() {
    return XmlWriter.number(x) + " " + XmlWriter.number(y);
  }
}
