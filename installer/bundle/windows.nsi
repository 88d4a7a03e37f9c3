; packing.py gives VERSION, BUILD, FILES and TARGET, and writes lists.nsh.
; It installs for one user, as a clinic's staff seldom have an administrator's rights.

Unicode true
ManifestDPIAware true
RequestExecutionLevel user
SetCompressor /SOLID lzma

!include MUI2.nsh
!include FileFunc.nsh
!include LogicLib.nsh
!addincludedir "${BUILD}"
!include lists.nsh

!define PROGRAM "$INSTDIR\EMG Studio.exe"
!define CLASSES "Software\Classes"
!define ENTRY "Software\Microsoft\Windows\CurrentVersion\Uninstall\EMGStudio"

Name "EMG Studio"
OutFile "${TARGET}"
InstallDir "$LOCALAPPDATA\Programs\EMG Studio"
InstallDirRegKey HKCU "${ENTRY}" InstallLocation
BrandingText "EMG Studio ${VERSION}"

!cd "${BUILD}"
!define MUI_ICON emgstudio.ico
!define MUI_UNICON emgstudio.ico
!define MUI_FINISHPAGE_RUN "${PROGRAM}"
!insertmacro MUI_PAGE_LICENSE LICENCES.txt
!insertmacro MUI_PAGE_DIRECTORY
!insertmacro MUI_PAGE_INSTFILES
!insertmacro MUI_PAGE_FINISH
!insertmacro MUI_UNPAGE_CONFIRM
!insertmacro MUI_UNPAGE_INSTFILES
!insertmacro MUI_LANGUAGE English

!macro DESCRIBE KIND TITLE
  WriteRegStr HKCU "${CLASSES}\EMGStudio.${KIND}" "" "${TITLE}"
  WriteRegStr HKCU "${CLASSES}\EMGStudio.${KIND}\DefaultIcon" "" "${PROGRAM},0"
  WriteRegStr HKCU "${CLASSES}\EMGStudio.${KIND}\shell\open\command" "" '"${PROGRAM}" "%1"'
!macroend

!macro OWN SUFFIX TITLE
  !insertmacro DESCRIBE ${SUFFIX} "${TITLE}"
  WriteRegStr HKCU "${CLASSES}\.${SUFFIX}" "" "EMGStudio.${SUFFIX}"
!macroend

!macro DISOWN SUFFIX TITLE
  DeleteRegKey HKCU "${CLASSES}\EMGStudio.${SUFFIX}"
  DeleteRegKey HKCU "${CLASSES}\.${SUFFIX}"
!macroend

!macro OFFER SUFFIX
  WriteRegStr HKCU "${CLASSES}\.${SUFFIX}\OpenWithProgids" EMGStudio.other ""
!macroend

!macro WITHDRAW SUFFIX
  DeleteRegValue HKCU "${CLASSES}\.${SUFFIX}\OpenWithProgids" EMGStudio.other
!macroend

; A program that runs cannot be opened for writing. It may be recording, so it is never ended from here.
!macro REFUSE_IF_RUNNING FILE
  ${If} ${FileExists} "${FILE}"
    ClearErrors
    FileOpen $0 "${FILE}" a
    ${If} ${Errors}
      MessageBox MB_ICONEXCLAMATION "EMG Studio is running. Close it, and try again." /SD IDOK
      Abort
    ${EndIf}
    FileClose $0
  ${EndIf}
!macroend

Section
  !insertmacro REFUSE_IF_RUNNING "${PROGRAM}"
  !insertmacro REFUSE_IF_RUNNING "$INSTDIR\emgstudio.exe"
  ${If} ${FileExists} "${PROGRAM}"
    ExecWait '"$INSTDIR\Uninstall.exe" /S _?=$INSTDIR'
  ${EndIf}
  SetOutPath "$INSTDIR"
  File /r "${FILES}"
  WriteUninstaller "$INSTDIR\Uninstall.exe"
  SetOutPath "$DOCUMENTS"
  CreateShortcut "$SMPROGRAMS\EMG Studio.lnk" "${PROGRAM}"

  !insertmacro EACH_OWN_TYPE OWN
  !insertmacro DESCRIBE other Recording
  !insertmacro EACH_OTHER_TYPE OFFER
  ${RefreshShellIcons}

  WriteRegStr HKCU "${ENTRY}" DisplayName "EMG Studio"
  WriteRegStr HKCU "${ENTRY}" DisplayVersion "${VERSION}"
  WriteRegStr HKCU "${ENTRY}" DisplayIcon "${PROGRAM}"
  WriteRegStr HKCU "${ENTRY}" Publisher "The EMG Studio developers"
  WriteRegStr HKCU "${ENTRY}" InstallLocation "$INSTDIR"
  WriteRegStr HKCU "${ENTRY}" UninstallString '"$INSTDIR\Uninstall.exe"'
  WriteRegDWORD HKCU "${ENTRY}" NoModify 1
  WriteRegDWORD HKCU "${ENTRY}" NoRepair 1
SectionEnd

Section Uninstall
  !insertmacro REFUSE_IF_RUNNING "${PROGRAM}"
  !insertmacro REFUSE_IF_RUNNING "$INSTDIR\emgstudio.exe"
  !insertmacro REMOVE_FILES
  Delete "$INSTDIR\Uninstall.exe"
  RMDir "$INSTDIR"
  Delete "$SMPROGRAMS\EMG Studio.lnk"

  !insertmacro EACH_OWN_TYPE DISOWN
  DeleteRegKey HKCU "${CLASSES}\EMGStudio.other"
  !insertmacro EACH_OTHER_TYPE WITHDRAW
  DeleteRegKey HKCU "${ENTRY}"
  ${RefreshShellIcons}
SectionEnd
