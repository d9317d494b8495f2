# Features for which a look at the interface object gives the wrong answer.
api:
  __resources:
    # For an interface that a browser may have without showing it, and of which a page cannot get an instance.
    prototypeOf:
      type: instance
      src: |
        return function(name, mayBeHidden) {
          return name in self ? self[name].prototype : mayBeHidden && bcd.unknown('the interface may be hidden');
        };

  # These members are properties of each instance, or of a subclass.
  AbstractRange:
    __base: var instance = 'AbstractRange' in self && document.createRange();
  Document:
    location: return 'location' in document;
  Event:
    isTrusted: |
      return 'isTrusted' in (self.document ? document.createEvent('Event') : new Event('probe'));
  Location:
    __base: var instance = location;

  # Some browsers have instances of these, but no interface object.
  CSSFontFeatureValuesMap:
    __base: |
      var style = document.head.appendChild(document.createElement('style'));
      style.textContent = '@font-feature-values probe { @swash { fancy: 1; } }';
      var rule = style.sheet.cssRules[0];
      document.head.removeChild(style);
      var instance = rule && rule.swash;
  DeviceMotionEventAcceleration:
    __base: |
      var instance = 'DeviceMotionEvent' in self && new DeviceMotionEvent('probe', {acceleration: {x: 1}}).acceleration;
  DeviceMotionEventRotationRate:
    __base: |
      var instance = 'DeviceMotionEvent' in self && new DeviceMotionEvent('probe', {rotationRate: {beta: 1}}).rotationRate;
  External:
    __base: var instance = self.external;
  FileSystem:
    __base: |
      var promise = new Promise(function(resolve, reject) {
        if (self.webkitRequestFileSystem) self.webkitRequestFileSystem(self.TEMPORARY, 0, resolve, reject);
        else resolve(self.FileSystem && FileSystem.prototype);
      });
  FileSystemEntry:
    __base: &root |
      var promise = new Promise(function(resolve, reject) {
        if (!self.webkitRequestFileSystem) return resolve(self.FileSystemDirectoryEntry && FileSystemDirectoryEntry.prototype);
        self.webkitRequestFileSystem(self.TEMPORARY, 0, function(system) { resolve(system.root); }, reject);
      });
  FileSystemDirectoryEntry:
    __base: *root
  FileSystemDirectoryReader:
    __base: |
      <%api.FileSystemEntry:root%>
      var promise = root.then(function(entry) {
        return self.FileSystemDirectoryReader ? FileSystemDirectoryReader.prototype : entry && entry.createReader();
      });

  FileSystemFileEntry:
    __resources: &hidden [prototypeOf]
    __base: var instance = reusableInstances.prototypeOf('FileSystemFileEntry', 'webkitRequestFileSystem' in self);
  RTCIdentityAssertion:
    __resources: *hidden
    __base: |
      var mayBeHidden = 'RTCPeerConnection' in self && 'peerIdentity' in RTCPeerConnection.prototype;
      var instance = reusableInstances.prototypeOf('RTCIdentityAssertion', mayBeHidden);
  SpeechRecognitionAlternative:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('SpeechRecognitionAlternative', 'webkitSpeechRecognition' in self);
  SpeechRecognitionResult:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('SpeechRecognitionResult', 'webkitSpeechRecognition' in self);
  SpeechRecognitionResultList:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('SpeechRecognitionResultList', 'webkitSpeechRecognition' in self);
  StorageAccessHandle:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('StorageAccessHandle', 'hasUnpartitionedCookieAccess' in document);

  # Some browsers show these only when there is a touch screen.
  Touch:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('Touch', !navigator.maxTouchPoints);
    Touch: return bcd.testConstructor('Touch');
  TouchEvent:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('TouchEvent', !navigator.maxTouchPoints);
    TouchEvent: return bcd.testConstructor('TouchEvent');
  TouchList:
    __resources: *hidden
    __base: var instance = reusableInstances.prototypeOf('TouchList', !navigator.maxTouchPoints);

css:
  properties:
    # Chromium takes the `@page` descriptor of this name for a property.
    size: |
      var style = document.createElement('div').style;
      style.setProperty('size', '1px');
      return style.width === '1px';
