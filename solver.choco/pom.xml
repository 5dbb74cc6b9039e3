<?xml version="1.0" encoding="UTF-8"?>
<project xmlns="http://maven.apache.org/POM/4.0.0" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance"
         xsi:schemaLocation="http://maven.apache.org/POM/4.0.0 https://maven.apache.org/xsd/maven-4.0.0.xsd">
  <modelVersion>4.0.0</modelVersion>
  <parent>
    <groupId>retile</groupId>
    <artifactId>retile</artifactId>
    <version>0.1.0-SNAPSHOT</version>
  </parent>

  <artifactId>solver.choco</artifactId>
  <description>Constraint programming back end.</description>

  <properties>
    <test.methods>concurrent</test.methods>
  </properties>

  <dependencies>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>platform.api</artifactId>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>allocation</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>org.choco-solver</groupId>
      <artifactId>choco-solver</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>net.sf.trove4j</groupId>
      <artifactId>trove4j</artifactId>
      <scope>provided</scope>
    </dependency>
    <dependency>
      <groupId>retile</groupId>
      <artifactId>allocation</artifactId>
      <type>test-jar</type>
    </dependency>
  </dependencies>
</project>
