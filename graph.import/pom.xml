<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>graph.import</artifactId>
  <description>Turns GraphML, GML and DOT files into platforms and applications.</description>

  <properties>
    <test.methods>concurrent</test.methods>
  </properties>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>system.file</artifactId>
    </dependency>
    <dependency>
      <groupId>org.antlr</groupId>
      <artifactId>antlr4-runtime</artifactId>
    </dependency>
    <dependency>
      <groupId>org.jsoup</groupId>
      <artifactId>jsoup</artifactId>
    </dependency>
  </dependencies>

  <build>
    <plugins>
      <!--
        ANTLR makes the DOT and GML parsers. JGraphT's importers would need no grammar here, but they lose
        the edges of "a; b; x -> {a b}", and refuse "x" + "y" in DOT, and NAN and text ids in GML.
      -->
      <plugin>
        <groupId>org.antlr</groupId>
        <artifactId>antlr4-maven-plugin</artifactId>
        <version>${antlr.version}</version>
        <configuration>
          <listener>false</listener>
          <treatWarningsAsErrors>true</treatWarningsAsErrors>
        </configuration>
        <executions>
          <execution>
            <goals>
              <goal>antlr4</goal>
            </goals>
          </execution>
        </executions>
      </plugin>
    </plugins>
  </build>
</project>
