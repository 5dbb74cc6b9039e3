package retile.system.web;

import static org.awaitility.Awaitility.await;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.File;
import java.io.IOException;
import java.net.URI;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Level;
import java.util.stream.Stream;
import org.awaitility.core.ThrowingRunnable;
import org.openqa.selenium.By;
import org.openqa.selenium.Dimension;
import org.openqa.selenium.Keys;
import org.openqa.selenium.OutputType;
import org.openqa.selenium.StaleElementReferenceException;
import org.openqa.selenium.WebElement;
import org.openqa.selenium.chrome.ChromeDriverService;
import org.openqa.selenium.chrome.ChromeOptions;
import org.openqa.selenium.interactions.Actions;
import org.openqa.selenium.logging.LogEntry;
import org.openqa.selenium.logging.LogType;
import org.openqa.selenium.remote.RemoteWebDriver;

/** A headless Chromium from the PATH, which can reach nothing but loopback. */
final class Browser implements AutoCloseable {
  private final ChromeDriverService service;
  private final RemoteWebDriver driver;

  Browser(Path profile) throws IOException {
    Optional<File> chromium = onPath("chromium");
    Optional<File> chromedriver = onPath("chromedriver");
    assumeTrue(
        (chromium.isPresent() && chromedriver.isPresent()) || "true".equals(System.getenv("CI")),
        "chromium or chromedriver is not installed");
    ChromeOptions options = new ChromeOptions().setBinary(chromium.orElseThrow());
    options.addArguments(
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--disable-dev-shm-usage",
        "--no-first-run",
        "--no-proxy-server",
        "--disable-background-networking",
        "--disable-component-update",
        "--disable-sync",
        "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
        "--user-data-dir=" + profile);
    if (System.getProperty("user.name").equals("root")) {
      options.addArguments("--no-sandbox");
    }
    options.setCapability("goog:loggingPrefs", Map.of(LogType.BROWSER, "ALL"));
    service =
        new ChromeDriverService.Builder()
            .usingDriverExecutable(chromedriver.orElseThrow())
            .withTimeout(Http.PATIENCE)
            .build();
    service.start();
    try {
      driver = new RemoteWebDriver(service.getUrl(), options, false);
    } catch (RuntimeException e) {
      service.stop();
      throw e;
    }
  }

  private static Optional<File> onPath(String name) {
    return Stream.of(System.getenv("PATH").split(File.pathSeparator))
        .map(folder -> new File(folder, name))
        .filter(File::canExecute)
        .findFirst();
  }

  /** Opens a page afresh, and forgets the errors of the last. */
  void open(URI page, int width) {
    driver.get("about:blank");
    errors();
    driver.manage().window().setSize(new Dimension(width, 1_000));
    driver.get(page.toString());
    awaitText("#inspector", "Tile");
  }

  String address() {
    return driver.getCurrentUrl();
  }

  void reload() {
    driver.navigate().refresh();
    awaitText("#inspector", "Tile");
  }

  Object evaluate(String expression, Object... arguments) {
    return driver.executeScript("return " + expression, arguments);
  }

  long count(String selector) {
    return (Long) evaluate("document.querySelectorAll(arguments[0]).length", selector);
  }

  String text(String selector) {
    return (String)
        evaluate(
            "[...document.querySelectorAll(arguments[0])].map(it => it.textContent).join(' ')",
            selector);
  }

  /** Returns what a screen reader would say of the element in focus. */
  String focused() {
    return (String) evaluate("document.activeElement.getAttribute('aria-label') ?? ''");
  }

  void awaitText(String selector, String part) {
    until(
        () ->
            assertTrue(
                text(selector).contains(part),
                () ->
                    selector + " has no " + part + " in " + text("main").replaceAll("\\s+", " ")));
  }

  void awaitCount(String selector, long count) {
    until(
        () ->
            assertEquals(
                count,
                count(selector),
                () -> selector + " in " + text("main").replaceAll("\\s+", " ")));
  }

  /** Clicks the middle of an element with the pointer, so that whatever lies on top gets it. */
  void click(String selector) {
    until(
        () -> {
          WebElement element = driver.findElement(By.cssSelector(selector));
          evaluate("arguments[0].scrollIntoView({block: 'center'})", element);
          new Actions(driver).click(element).perform();
        });
  }

  void press(CharSequence... keys) {
    new Actions(driver).sendKeys(keys).perform();
  }

  void pressWithShift(CharSequence key) {
    new Actions(driver).keyDown(Keys.SHIFT).sendKeys(key).keyUp(Keys.SHIFT).perform();
  }

  /** Returns the script errors, refused loads and policy violations since the last call. */
  List<String> errors() {
    return driver.manage().logs().get(LogType.BROWSER).getAll().stream()
        .filter(entry -> entry.getLevel().intValue() >= Level.WARNING.intValue())
        .map(LogEntry::getMessage)
        .toList();
  }

  /** Saves what the window shows in target/screenshots, for a person to look at. */
  void photograph(String name) throws IOException {
    Path folder = Files.createDirectories(Path.of("target", "screenshots"));
    Files.write(folder.resolve(name + ".png"), driver.getScreenshotAs(OutputType.BYTES));
  }

  void until(ThrowingRunnable check) {
    await()
        .atMost(Http.PATIENCE)
        .pollDelay(Duration.ZERO)
        .pollInSameThread()
        .ignoreException(StaleElementReferenceException.class)
        .untilAsserted(check);
  }

  @Override
  public void close() {
    try (service) {
      driver.quit();
    }
  }
}
